"""What every other module builds on: checks, random numbers, files and compiling."""
