project:
  type: website

execute:
  enabled: false

filters: [pages.lua]

format:
  html:
    from: markdown+gfm_auto_identifiers+lists_without_preceding_blankline-implicit_figures-citations
    html-math-method: mathml
    html-table-processing: none
    mermaid:
      theme: neutral
    css: style.css
    toc: true
    code-copy: true
    grid:
      sidebar-width: 270px
      body-width: 1000px
      margin-width: 220px

website:
  title: perspective
  search: true
  page-navigation: true
  sidebar:
    style: docked
    tools:
      - icon: github
        href: https://github.com/perspective/perspective
    contents:
      - text: Overview
        href: index.qmd
      - docs/tutorial.qmd
      - section: Manual
        contents:
          - docs/command-line.qmd
          - docs/formats.qmd
          - docs/method.qmd
          - docs/variants.qmd
          - docs/views.qmd
          - docs/certificates.qmd
          - docs/solver.qmd
          - docs/performance.qmd
      - section: Notebooks
        href: docs/notebooks.qmd
        contents:
          - notebooks/1-tour.ipynb
          - notebooks/2-diagonal-case.ipynb
          - notebooks/3-two-assets.ipynb
          - notebooks/4-minimum-norm-supergradient.ipynb
          - notebooks/5-one-iteration.ipynb
          - notebooks/6-beyond-frank-wolfe.ipynb
          - notebooks/7-full-experiments.ipynb
          - notebooks/8-your-own-data.ipynb
          - notebooks/9-your-own-variant.ipynb
          - notebooks/10-real-markets.ipynb
          - notebooks/11-why-it-is-optimal.ipynb
          - notebooks/12-tracking.ipynb
          - notebooks/13-what-the-bound-is-for.ipynb
          - notebooks/14-short-positions.ipynb
          - notebooks/15-best-subset-regression.ipynb
          - notebooks/starter.ipynb
      - section: Project
        contents:
          - docs/architecture.qmd
          - CONTRIBUTING.qmd
          - CHANGELOG.qmd
