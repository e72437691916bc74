# The best system of rate 0.5 for frames of up to 4004 bits.
# Its result is built in as design-500.
version: 1
name: design-500
p: 0.043
rate: 0.5
length: 4004
seed: 1
time: 4m
