import os

# Set here, above tests/ and book/, so that the kernels nbval starts inherit them.
os.environ["PLAD_TEACH_PROGRESS"] = "0"
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers already fill the cores
