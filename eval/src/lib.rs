//! Internal to hae: the two engines, the knowledge state and the learning loop.
