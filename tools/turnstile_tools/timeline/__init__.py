"""From a saved trace to a picture of it. docs/timeline.md is the manual.

`reading` finds the events in a file, and `replay` works out their `model`, in four passes: `lives`,
`processors`, `resources` and `findings`. `page`, `perfetto` and `dot` only draw that model.
"""
