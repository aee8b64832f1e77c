title: Global Production Planning Under Exchange-Rate Uncertainty
author: the fxcore contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, .venv, .*_cache, .hypothesis, "**.ipynb_checkpoints", fxcore, tests, benchmarks]

execute:
  execute_notebooks: force     # the notebook cache would not notice a change in fxcore
  allow_errors: false
  stderr_output: error
  timeout: 300

parse:
  myst_enable_extensions: [colon_fence, dollarmath, deflist, smartquotes]

html:
  home_page_in_navbar: true
  extra_footer: An independent companion to Kazaz, Dada and Moskowitz (2005). Text and code under the MIT licence.

launch_buttons:
  binderhub_url: ""

sphinx:
  extra_extensions: [sphinx-mathjax-offline, sphinx_exercise, fxcore.book.site]
  config:
    language: en
    html_context: {default_mode: auto}
    myst_heading_anchors: 3
    nb_execution_raise_on_error: true
    nb_execution_show_tb: true
    nb_render_markdown_format: myst
    nb_render_plugin: fxcore
    html_theme_options:
      navbar_persistent: []
      home_page_in_toc: true
      logo: {text: Production planning under exchange-rate uncertainty}
