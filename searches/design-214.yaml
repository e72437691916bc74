# The best system of rate 0.214 for frames of up to 4662 bits.
# Its result is built in as design-214.
version: 1
name: design-214
p: 0.121
rate: 0.214
length: 4662
seed: 1
rounds: 8
