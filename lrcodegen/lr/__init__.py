"""From a `Grammar` to a resolved LR `Table`: one module per construction."""
