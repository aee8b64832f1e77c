"""A class, from a list of names or from a course system's export.

``table`` finds the headings in a file, ``students`` reads the rows below, and both know text by its ``words``.
"""

from fxbook.coursework.roster.students import Roster, Student, read_roster

__all__ = ["Roster", "Student", "read_roster"]
