"""Walks from posts: reading the posts, and planning what each team walks."""
