"""A figure in a `page`, in a `notebook` and as a `still`.

Read `spec` first. It turns a figure into the JSON that the viewer draws, in the page and the notebook alike.
"""
