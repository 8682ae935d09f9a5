"""The agent zoo: one agent a file, each behind `act` and `observe`."""

from agents.agent import Agent
from agents.cucb import CUCB
from agents.epsilon_greedy import EpsilonGreedy
from agents.kl_cucb import KLCUCB
from agents.lizard import LIZARD
from agents.naive_rank import NaiveRank
from agents.optimal import Optimal
from agents.random_patrol import Random
from agents.ranked_cucb import RankedCUCB
from agents.registry import make
from agents.static import Static
from agents.thompson import Thompson

__all__ = [
    "CUCB",
    "KLCUCB",
    "LIZARD",
    "Agent",
    "EpsilonGreedy",
    "NaiveRank",
    "Optimal",
    "Random",
    "RankedCUCB",
    "Static",
    "Thompson",
    "make",
]
