"""The laws of sums, by numerical convolution: the exact answers of several problems."""
