"""A figure in a `page`, in a `notebook` and as a `still`.

Read `spec` first. It turns a figure into the JSON that the viewer draws, in the page and the notebook alike.
`stored` adds scenes for a page that cannot compute them. `canvas` paints the still, and `live` is a wrapper.
"""
