# The best system of 1.5 bits a letter for one nanopore read of each of 40 strands.
# Its result is built in as nanopore-150.
version: 1
name: nanopore-150
channel: nanopore
strand: 110
length: 4400
rate: 1.5
seed: 1
rounds: 5
frames: 200
