"""Speed, accuracy and memory. Run them with `make bench`.

Each goal on time is a ratio to work that holds none of our code: another program that does the same job, or else
``measure.yardstick``. So neither a slow machine nor a gain elsewhere in our code makes a row miss its goal.
"""
