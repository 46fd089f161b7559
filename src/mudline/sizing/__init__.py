"""The lightest cans that meet the code or the reliability target. `mudline.size` does it all."""
