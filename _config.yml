title: The P-Lagrangian method
author: the plad_teach developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, .venv, node_modules, build, course, assignments, book/slides, ".*", "**.ipynb_checkpoints"]

repository:
  url: ""  # The one place for the repository's address. Set it with: make address URL=...
  branch: main

launch_buttons:  # shown only while repository.url is set
  notebook_interface: jupyterlab
  binderhub_url: https://mybinder.org
  colab_url: https://colab.research.google.com

execute:
  execute_notebooks: cache
  timeout: 300
  stderr_output: error

parse:
  myst_enable_extensions: [dollarmath]

sphinx:
  recursive_update: true  # add to the theme options that Jupyter Book sets, instead of replacing them
  local_extensions:
    tools.building.sphinx_book: .
  config:
    # Jupyter Book's own list, less Thebe (which loads from a CDN) and what this book does not use.
    extensions:
      - myst_nb
      - jupyter_book
      - sphinx_book_theme
      - sphinx_comments
      - sphinx_copybutton
      - sphinx_external_toc
      - sphinx_togglebutton
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - sphinx-mathjax-offline
      - tools.building.sphinx_book
      - tools.building.viewer
      - tools.building.mistakes
      - tools.building.citations
      - tools.building.search
      - tools.building.slides
      - tools.building.lite
    html_theme_options:
      # Anything here brings a top bar, whose hidden menu buttons take the clicks meant for the visible ones.
      navbar_persistent: []
    mathjax3_config:  # Tab passes over the formulas. frame.js keeps a stop at each that scrolls.
      options: {menuOptions: {settings: {inTabOrder: false}}}
    myst_heading_anchors: 3
    nb_execution_show_tb: true
    nb_merge_streams: true
    autodoc_member_order: bysource
    autodoc_typehints: none
    autodoc_preserve_defaults: true
    napoleon_use_ivar: true
