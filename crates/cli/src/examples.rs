//! What `--help` shows below the flags.

pub(crate) const OVERVIEW: &str = "\
Examples:
  wavesmith init my-level
  wavesmith generate my-level/recipe.toml -o level.png
  wavesmith evolve --evaluations 20000 -o out

`wavesmith COMMAND --help` has more.
Exit codes: 0 done, 2 bad input or usage, 3 proven impossible, 4 gave up, 1 anything else.";

pub(crate) const GENERATE: &str = "\
Examples:
  wavesmith generate sample.png --symmetry 8 --wrap-input -o level.png
  wavesmith generate map.tmx --size 80x60 -o level.tmx
  wavesmith generate sheet.png --tile-size 16 -o level.png
  wavesmith generate tiles.toml --pin 0,0=grass --count 10 -o 'level-{seed}.json'
  wavesmith generate mesh.obj --colours 4 -o level.svg";

pub(crate) const WORKBENCH: &str = "\
Examples:
  wavesmith workbench
  wavesmith workbench map.tmx";

pub(crate) const RULES: &str = "\
Examples:
  wavesmith rules sample.png --pattern 2 -o patterns.png
  wavesmith rules map.tmx --json";

pub(crate) const BATCH: &str = "\
Examples:
  wavesmith batch samples.xml --seed 1 -o pictures";

pub(crate) const EVOLVE: &str = "\
Examples:
  wavesmith evolve dungeon.txt --walkable . --target longest_path=150 --size 32 -o out
  wavesmith evolve --safety 2 --evaluations 20000 -o out
  wavesmith evolve --algorithm map-elites --evaluations 5000 -o gallery";

pub(crate) const SCORE: &str = "\
Examples:
  wavesmith score out/level.json --as greyblock -o heat
  wavesmith score dungeon.txt --walkable . -o pictures
  wavesmith score mario.txt --as platformer --json
  wavesmith score level.tmx --sample map.tmx";

pub(crate) const DRESS: &str = "\
Examples:
  wavesmith dress out/level.json --seed 2 -o dressed.png";

pub(crate) const INIT: &str = "\
Examples:
  wavesmith init my-dungeon
  wavesmith init coast my-coast
  wavesmith init platformer my-platformer";

pub(crate) const COMPLETIONS: &str = "\
Examples:
  wavesmith completions bash > ~/.local/share/bash-completion/completions/wavesmith
  wavesmith completions fish > ~/.config/fish/completions/wavesmith.fish";
