# The best system of 1 bit a letter for 40 strands that are read 1.5 times on average, so that over a
# fifth of them are lost. No strand has a run of more than three letters.
# Its result is built in as nanopore-100.
version: 1
name: nanopore-100
channel: nanopore
coverage: 1.5
strand: 110
length: 4400
rate: 1.0
max_run: 3
across_words: true
seed: 1
rounds: 3
frames: 200
