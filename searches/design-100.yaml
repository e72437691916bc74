# The best system of rate 0.1 for frames of up to 6000 bits.
# Its result is built in as design-100.
version: 1
name: design-100
p: 0.197
rate: 0.1
length: 6000
seed: 1
rounds: 8
