"""Chart makers: functions from the run on the screen to charts."""
