"""A chapter as coursework, from the class list to the grades.

``assignment`` reads the ``roster``, ``draws`` each student's numbers, and writes the ``key`` and each
``handout``, with its ``side_files``.

``grades`` goes through the ``submissions``, reads each notebook's ``work``, finds its student by
``matching``, and judges its ``answers``, whose text ``numerals`` turns into numbers. ``extract`` keeps
a student's work alone, for a report.
"""
