"""Checks a student's answers to the course's exercises."""

from rankedpatrol.exercises.checking import Verdict, check

__all__ = ["Verdict", "check"]
