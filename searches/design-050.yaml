# The best system of rate 0.05 for frames of up to 6000 bits.
# Its result is built in as design-050.
version: 1
name: design-050
p: 0.255
rate: 0.05
length: 6000
seed: 1
time: 3m
