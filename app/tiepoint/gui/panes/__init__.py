"""Each pane keeps one view in step with the models. Pages are put together from them."""
