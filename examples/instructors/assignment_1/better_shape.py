"""Lesson 4's agent, with a shape that starts straight and then levels off."""

import numpy as np
import one_number


class MyAgent(one_number.MyAgent):
    def shape_of(self, effort):
        return np.tanh(1.4 * effort) / np.tanh(1.4)
