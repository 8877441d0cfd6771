site_name: regional
site_description: Design rainfall and flood frequency in Rio Grande do Sul
use_directory_urls: false # so that the site opens from a folder, and <img src> needs no change
hooks: [scripts/site_hooks.py]

theme:
  name: material
  font: false # no request to another server
  features: [content.code.copy, navigation.sections]

extra_css: [site.css]
plugins: [search]

markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # GitHub's anchors, which keep their accents
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here: index.md
  - Tutorials:
      - tutorials/crossings.md
      - tutorials/culvert.md
      - tutorials/qgis.md
      - tutorials/gauges.md
  - Em português:
      - tutorials/crossings.pt-BR.md
      - tutorials/culvert.pt-BR.md
      - tutorials/qgis.pt-BR.md
      - tutorials/gauges.pt-BR.md
      - how-to/flows.pt-BR.md
      - how-to/hydrograph.pt-BR.md
      - how-to/river.pt-BR.md
      - how-to/flood.pt-BR.md
      - explanation/methods.pt-BR.md
  - How to:
      - how-to/atlas.md
      - how-to/site.md
      - how-to/flows.md
      - how-to/river.md
      - how-to/plugin.md
      - how-to/storm.md
      - how-to/hydrograph.md
      - how-to/report.md
      - how-to/qgis.md
      - how-to/page.md
      - how-to/fit.md
      - how-to/flood.md
      - how-to/record-length.md
      - how-to/homogeneity.md
      - how-to/validate.md
      - how-to/compare.md
      - how-to/python.md
      - how-to/upgrade.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/outputs.md
      - reference/files.md
      - reference/gauge-files.md
      - reference/screening.md
      - reference/data.md
      - reference/glossary.md
      - reference/bibliography.md
  - Explanation:
      - explanation/methods.md
      - explanation/flow-methods.md
      - explanation/gauge-methods.md
      - explanation/evidence.md
      - explanation/speed.md
      - explanation/architecture.md
      - explanation/testing.md
