# Prove which (8,12) constituents have the best spectrum, and list the runners-up too.
version: 1
name: exhaustive-8-12
n: 8
q: 12            # any q will do, though an outer code needs a power of two
order: 4
keep: 10         # the ten best go to shortlist.yaml
method: exhaustive
spectrum: paths
min_distance: 3  # refuse to settle for less
validate: false
