title: Reliability and Availability of Repairable Systems
author: The relialib contributors
copyright: "2026"
only_build_toc_files: true
exclude_patterns:
  [".*", "**/.ipynb_checkpoints", _build, build, benchmarks, docs, relialib, tests, tools, README.md]

execute:
  execute_notebooks: force
  timeout: 300
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

launch_buttons:
  binderhub_url: ""

latex:
  latex_engine: xelatex
  use_jupyterbook_latex: false
  latex_documents:
    targetname: repairable-systems.tex

sphinx:
  extra_extensions:
    - sphinx_exercise
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  local_extensions:
    tools.concordance: .
  config:
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_reference_style: author_year
    nb_merge_streams: true
    nb_execution_raise_on_error: true
    html_static_path: [book/_static]
    html_css_files: [book.css]
    html_theme_options:
      navbar_persistent: []
      use_download_button: true
    latex_domain_indices: false
    latex_use_xindy: false
    latex_elements:
      papersize: a4paper
      extraclassoptions: oneside
      printindex: ""
      fvset: \fvset{fontsize=\footnotesize}
      sphinxsetup: verbatimforcewraps=true, verbatimmaxunderfull=2
