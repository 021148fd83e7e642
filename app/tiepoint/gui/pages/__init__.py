"""One page a step, wiring views to models."""
