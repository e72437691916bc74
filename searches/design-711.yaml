# The best system of rate 0.711 for frames of up to 4995 bits.
# Its result is built in as design-711.
version: 1
name: design-711
p: 0.0165
rate: 0.711
length: 4995
seed: 1
time: 4m
