# %% [markdown]
# # 10. When the table is too big
#
# Lesson 9's map had 336 states. The 8 × 8 map has 50 cells and 8 sites, which make 12,800, and each
# further site would double that. In this lesson you will:
#
# - watch Q-learning fail there, on the number of steps that was enough before;
# - replace the table with a neural network, and write REINFORCE;
# - train DQN and PPO from Stable-Baselines3, and score each network exactly.
#
# It goes with chapters 9 and 13 of Sutton and Barto, and needs the extra `rl`. The maps are made
# up. **To end in about three minutes, it trains one seed, and gives the 8 × 8 map a third of the
# steps** that are behind the results in docs/gridworld.md.

# %%
import gymnasium as gym
import matplotlib.pyplot as plt
import numpy as np
import torch
from stable_baselines3 import DQN, PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.utils import LinearSchedule
from stable_baselines3.common.vec_env import VecNormalize

from rankedpatrol_env.gridworld import nearest_snare

SMALL, LARGE = "RankedPatrolGrid-v0", "RankedPatrolGrid8x8-v0"
GAMMA = 0.9
REINFORCE_STEPS = 1_000_000
SMALL_STEPS = 250_000
LARGE_STEPS = 500_000  # The documented results use 1_500_000.

torch.set_num_threads(1)  # More threads would only slow such small networks.

# %% [markdown]
# ## Q-learning on the large map
# This is lesson 9's update:
#
# $$Q(S_t, A_t) \leftarrow Q(S_t, A_t) +
#   \alpha \, [R_{t+1} + \gamma \max_a Q(S_{t+1}, a) - Q(S_t, A_t)].$$
#
# For a fair test, the settings are tuned again for this map. Most entries get few updates, so
# $\alpha$ starts at 1, and the table starts low, so that an untried action does not look best.
#
# Each learner in this lesson returns its learning curve: a list of (steps, exact score).


# %%
def q_learning(env_id, steps, seed):
    env, rng = gym.make(env_id, observation="index"), np.random.default_rng(seed)
    q = np.full((env.observation_space.n, env.action_space.n), -30.0)
    state, _ = env.reset(seed=int(rng.integers(2**31)))
    curve = []
    for step in range(1, steps + 1):
        remaining = 1 - step / steps
        alpha, epsilon = remaining, 0.1 + 0.9 * remaining
        action = rng.integers(5) if rng.random() < epsilon else q[state].argmax()
        next_state, reward, _, truncated, _ = env.step(action)
        q[state, action] += alpha * (reward + GAMMA * q[next_state].max() - q[state, action])
        state = env.reset()[0] if truncated else next_state
        if step % (steps // 10) == 0:
            curve.append((step, env.unwrapped.score(q.argmax(axis=1))))
    return curve


# %%
large_curves = {"Q-learning": q_learning(LARGE, LARGE_STEPS, seed=0)}
print(f"Q-learning scores {large_curves['Q-learning'][-1][1]:.2f} on the large map.")

# %% [markdown]
# The table has 64,000 entries, so each gets some eight updates on average. Worse, what it learns
# in one state says nothing about any other. "Go north to the snare beside you" must be learnt again
# for each of the 128 patterns of snares at the other sites.
#
# A neural network can *generalise*. With `observation="flat"`, a state is a vector: a 1 for the
# ranger's cell, and a 1 for each site with a snare. Similar states then have similar inputs.
#
# ## REINFORCE
# Let a network with weights $\theta$ give the policy $\pi_\theta(a \mid s)$ directly. REINFORCE
# plays some episodes, and makes each action likelier if the return $G_t$ that followed it was above
# a *baseline* $b_t$:
#
# $$\theta \leftarrow \theta + \alpha \, \nabla_\theta \operatorname{mean}_t
#   \big[ (G_t - b_t) \log \pi_\theta(A_t \mid S_t) +
#   \beta \, H(\pi_\theta(\cdot \mid S_t)) \big].$$
#
# Our baseline is the mean of $G_t$ over 16 episodes that are played side by side. The difference
# $G_t - b_t$ is called the *advantage*. The last term is a bonus for the policy's entropy $H$,
# which keeps the policy exploring. Its weight $\beta$ falls to 0.


# %%
def reinforce(env_id, steps, seed):
    torch.manual_seed(seed)
    envs = gym.make_vec(env_id, 16, observation="flat")
    envs.reset(seed=100 * seed)  # Copy i gets this + i. The 100 keeps runs from sharing seeds.
    grid = envs.envs[0].unwrapped
    every_state = torch.tensor(grid.all_observations())
    network = torch.nn.Sequential(
        torch.nn.Linear(every_state.shape[1], 64), torch.nn.ReLU(), torch.nn.Linear(64, 5)
    )
    optimiser = torch.optim.Adam(network.parameters(), lr=0.02)
    n_updates, curve = steps // (16 * 200), []
    for update in range(1, n_updates + 1):
        states, actions, returns = play_episodes(envs, network)
        advantages = returns - returns.mean(dim=1, keepdim=True)
        policy = torch.distributions.Categorical(logits=network(states))
        beta = 0.7 * (1 - update / n_updates)
        objective = (advantages * policy.log_prob(actions) + beta * policy.entropy()).mean()
        optimiser.zero_grad()
        (-objective).backward()
        optimiser.step()
        if update % 20 == 0 or update == n_updates:
            curve.append((update * 16 * 200, grid.score(network(every_state).softmax(dim=1))))
    return curve


@torch.no_grad()
def play_episodes(envs, network):
    """The states, actions and discounted returns, each by step and then by episode."""
    states, actions, returns = [], [], []
    obs, _ = envs.reset()
    for _ in range(200):
        states.append(torch.tensor(obs))
        actions.append(torch.multinomial(network(states[-1]).softmax(dim=1), 1)[:, 0])
        obs, rewards, *_ = envs.step(actions[-1].numpy())
        returns.append(torch.tensor(rewards))
    for t in reversed(range(199)):
        returns[t] += GAMMA * returns[t + 1]
    return torch.stack(states), torch.stack(actions), torch.stack(returns)


# %%
small_curves = {"REINFORCE": reinforce(SMALL, REINFORCE_STEPS, seed=0)}

# %% [markdown]
# ## DQN
# DQN is Q-learning with a network $Q_\theta$ in place of the table. It takes gradient steps on
#
# $$L(\theta) = \operatorname{mean} \, \ell \big( r + \gamma \max_{a'} Q_{\theta^-}(s', a') -
#   Q_\theta(s, a) \big),$$
#
# where $\ell$ is the Huber loss: a square that turns linear for large errors. Two tricks keep this
# stable. The mean is over steps $(s, a, r, s')$ drawn at random from a *replay buffer* of the past.
# And the target uses older weights $\theta^-$, which are copied from $\theta$ only now and then.
#
# ## PPO
# PPO is REINFORCE with two changes. A second network estimates $V(s)$, which gives a less noisy
# advantage $\hat A_t$. And each batch is used several times, which is safe only while the new
# policy stays near the one that played. With $\rho_t$ the ratio of an action's new probability to
# its old one, PPO maximises
#
# $$\operatorname{mean}_t \min \big( \rho_t \hat A_t, \;
#   \operatorname{clip}(\rho_t, 0.8, 1.2) \, \hat A_t \big) + \beta H.$$
#
# Stable-Baselines3 has both. `VecNormalize` rescales the rewards, and gives each input a mean of 0
# and a variance of 1. When we score the network, we must rescale its inputs in the same way.


# %%
def copies_of(env_id):
    envs = make_vec_env(lambda: gym.make(env_id, observation="flat"), n_envs=32)
    return VecNormalize(envs, gamma=GAMMA)


def new_dqn(env_id, seed):
    return DQN(
        "MlpPolicy",
        copies_of(env_id),
        gamma=GAMMA,
        learning_rate=LinearSchedule(0.002, 0, 1),  # It falls to 0 at the end of training.
        batch_size=256,
        train_freq=1,  # One gradient step for each step of the 32 copies.
        learning_starts=5_000,
        target_update_interval=1_000,
        exploration_fraction=0.3,
        exploration_final_eps=0.1,
        policy_kwargs={"net_arch": [128, 128]},
        seed=100 * seed,
        device="cpu",
    )


def new_ppo(env_id, seed):
    return PPO(
        "MlpPolicy",
        copies_of(env_id),
        gamma=GAMMA,
        learning_rate=LinearSchedule(0.002, 0, 1),
        n_steps=128,
        batch_size=512,
        n_epochs=4,
        gae_lambda=0.8,
        policy_kwargs={"activation_fn": torch.nn.ReLU},
        seed=100 * seed,
        device="cpu",
    )


def greedy_actions(model):
    """The network's best action in every state, from one batch."""
    envs = model.get_vec_normalize_env()
    every_state = envs.normalize_obs(envs.envs[0].unwrapped.all_observations())
    return model.predict(every_state, deterministic=True)[0]


def train(model, steps):
    grid, curve = model.get_env().envs[0].unwrapped, []

    def record_score():
        curve.append((model.num_timesteps, grid.score(greedy_actions(model))))

    def after_each_step(*_):
        if isinstance(model, PPO):  # β falls to 0, as in REINFORCE.
            model.ent_coef = 0.3 * max(0, 1 - model.num_timesteps / steps)
        if len(curve) < 9 and model.num_timesteps >= (len(curve) + 1) * steps / 10:
            record_score()
        return True  # Go on training.

    model.learn(steps, callback=after_each_step)
    record_score()
    return curve


# %%
small_curves["DQN"] = train(new_dqn(SMALL, seed=0), SMALL_STEPS)
models = {"DQN": new_dqn(LARGE, seed=0), "PPO": new_ppo(LARGE, seed=0)}
for name, model in models.items():
    large_curves[name] = train(model, LARGE_STEPS)

# %% [markdown]
# ## The results

# %%
COLOURS = {"Q-learning": "C2", "REINFORCE": "C4", "DQN": "C0", "PPO": "C1"}
figure, panels = plt.subplots(1, 2, figsize=(11, 4.6), sharey=True, layout="constrained")
for panel, env_id, curves in zip(panels, [SMALL, LARGE], [small_curves, large_curves], strict=True):
    env = gym.make(env_id)
    rule_score = env.unwrapped.score(nearest_snare(env))
    print(f"{env_id}\n  Nearest snare {rule_score:.3f}")
    for name, curve in curves.items():
        panel.plot(*zip(*curve, strict=True), ".-", color=COLOURS[name], label=name)
        print(f"  {name:13} {curve[-1][1]:.3f}")
    panel.axhline(1, color="black", linestyle="--", label="Exact optimum")
    panel.axhline(rule_score, color="grey", linestyle=":", label="Nearest snare")
    panel.set(title=f"{env_id} (simulated, one seed)", xlabel="Steps", ylabel="Score")
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), ncols=3)
plt.show()

# %% [markdown]
# What to notice:
#
# - On the large map, both networks learn far more than the table from the same steps.
# - REINFORCE needs several times DQN's steps. It uses each step once, and DQN replays them.
# - A step of DQN takes some ten times as long as a step of Q-learning. Given the same *minutes*
#   and not the same steps, the table catches up on this map. But outside a simulator, steps are
#   far dearer than computing.
# - One seed is an anecdote. docs/gridworld.md has five, with their range.
#
# A score says how good a policy is, and a picture says what it gets wrong. Here the only snare is
# at the bottom left, far from the other sites. Does each ranger go there?

# %%
grid = gym.make(LARGE).unwrapped
policies = {name: greedy_actions(model) for name, model in models.items()}
policies["Optimal"] = grid.optimal_q(GAMMA).argmax(axis=1)
figure, panels = plt.subplots(1, 3, figsize=(15, 4.3), layout="constrained")
for panel, (name, actions) in zip(panels, policies.items(), strict=True):
    grid.draw_policy(actions, snares=[4], ax=panel)
    panel.set_title(f"{name}: score {grid.score(actions):.2f}")
plt.show()

# %% [markdown]
# A learner that seldom walks to a far site never finds out that the walk pays. PPO is prone to such
# a *local optimum*: the walk takes many correct moves in a row, so no small change to the network's
# weights reveals the gain.

# %% [markdown]
# ## Exercises
# 1. Set `LARGE_STEPS` to 1,500,000. Does either network pass the rule "nearest snare"?
# 2. Give Q-learning 20 million steps, which take a little longer than DQN's 1.5 million. Then pass
#    `gym.make` a `desc` with two more sites, and try both again.
# 3. Set REINFORCE's $\beta$ to 0. Draw the policy that it ends with. Which sites does it give up?
# 4. Remove REINFORCE's baseline. Why does a baseline change the gradient's variance, but not its
#    expected direction? What happens to the learning curve?
# 5. Pass `norm_obs=False` to `VecNormalize`. What does DQN lose on each map?
