"""What is reported about a plan, and about the inputs."""
