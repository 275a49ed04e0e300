"""What the heavy-tailed problems share: samplers built round the one big jump."""
