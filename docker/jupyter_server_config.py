"""Jupyter's settings in the lab image. The token keeps its default: new and random at each start."""

import os

c = get_config()  # noqa: F821

c.LabApp.default_url = "/lab/tree/notebooks"

# Serves ECharts at SPHEREMC_ECHARTS_URL.
c.ServerApp.extra_static_paths = ["/usr/local/share/spheremc/static"]

# The record of trusted notebooks goes in the settings volume. Without it a new
# container would show static pictures in the notebooks that the user has run.
c.NotebookNotary.data_dir = os.path.expanduser("~/.jupyter")
