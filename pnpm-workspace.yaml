packages:
  - packages/*
  - bench
  - examples
  - scripts
  - test

# Lets a script anywhere in the checkout import the packages and their usual companions.
publicHoistPattern:
  - "@edgewise/*"
  - rxjs
  - zeromq

# No dependency needs its install script, and scripts/build.js compiles the addons.
ignoreScripts: true
