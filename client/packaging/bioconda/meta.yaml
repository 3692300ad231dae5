# A recipe in Bioconda's form. It builds the checkout; a submission replaces `path` with the `url`
# and `sha256` of a release's archive, and adds `home`.

package:
  name: copep
  version: 0.1.0

source:
  path: ../../..

build:
  number: 0
  run_exports:
    - {{ pin_subpackage("copep", max_pin="x.x") }}
  script:
    - cargo-bundle-licenses --format yaml --output THIRDPARTY.yml
    - cargo install --locked --no-track --root "$PREFIX" --path client

requirements:
  build:
    - {{ compiler("c") }}
    - {{ stdlib("c") }}
    - {{ compiler("rust") }}
    - cargo-bundle-licenses

test:
  commands:
    - copep simulate genomes --taxa 6 > truth.nwk
    - copep tree genomes -o tree.pdf

about:
  summary: Whole-genome phylogeny that stays current as genomes come and go
  license: MIT OR Apache-2.0
  license_file:
    - LICENSE-MIT
    - LICENSE-APACHE
    - THIRDPARTY.yml

extra:
  additional-platforms:
    - linux-aarch64
