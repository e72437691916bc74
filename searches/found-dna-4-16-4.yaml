# A four-letter code of one bit a letter, beside the watermark code of its size.
# Its result is built in as found-dna-4-16-4.
version: 1
name: found-dna-4-16-4
alphabet: dna
n: 4
q: 16
order: 4
sequence: random  # a cyclic code does slightly better in frames, but slips in a stream
seed: 1

tune: rate
tune_p: 0.05
tune_frames: 4e5

p: [0.01, 0.05, 0.1, 0.15]
symbols: 500
compare: ["sparse:4,16,dna"]
