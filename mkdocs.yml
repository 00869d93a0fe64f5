site_name: morphogen
site_description: Grows biological forms from local rules
site_dir: build/site
# So that the built pages also open from a folder, without a server.
use_directory_urls: false

theme:
  name: material
  font: false  # the default fetches fonts from the web
  palette:
    primary: teal
  features:
    - navigation.sections

plugins:
  - search

markdown_extensions:
  - toc:
      permalink: true

nav:
  - Home: index.md
  - Using it:
      - your-own-model.md
      - gallery.md
      - running.md
      - inputs.md
      - expressions.md
      - output.md
      - python.md
      - patterns.md
      - convergence.md
      - ensembles.md
      - evolution.md
      - fitting.md
      - cluster.md
      - in-situ.md
  - Models:
      - models/reaction_diffusion.md
      - custom-problems.md
      - equations.md
      - sbml.md
      - domains.md
      - models/micrasterias.md
      - models/micrasterias_3d.md
      - models/young.md
      - models/hydroid.md
      - models/hydroid_network.md
      - models/ulam.md
      - models/mycelium.md
      - models/tropisms.md
      - models/edelstein.md
      - models/cohen.md
      - models/vesicles.md
      - models/hyphoid.md
  - Studies:
      - zebra-study.md
      - micrasterias-studies.md
      - missed-figures.md
  - Input keys:
      - reaction_diffusion: reference/reaction_diffusion.md
      - micrasterias: reference/micrasterias.md
      - micrasterias_3d: reference/micrasterias_3d.md
      - young: reference/young.md
      - hydroid: reference/hydroid.md
      - hydroid_network: reference/hydroid_network.md
      - ulam: reference/ulam.md
      - mycelium: reference/mycelium.md
      - cohen: reference/cohen.md
      - vesicles: reference/vesicles.md
      - hyphoid: reference/hyphoid.md
      - ensemble: reference/ensemble.md
      - evolve: reference/evolve.md
      - catalyst: reference/catalyst.md
  - Background:
      - glossary.md
      - references.md
      - verification.md
      - solvers.md
      - remeshing.md
      - pde-speed.md
      - performance.md
      - changelog.md
  - Changing the code:
      - architecture.md
      - contributing.md
      - adding-a-model.md
