"""Pictures. Each kind is a scene that draws itself with matplotlib or with plotly."""
