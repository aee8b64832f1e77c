"""A class, from a list of names or from a course system's export.

Start with ``students``. The file is read as ``sheets``, one of which has a ``table`` with a header. The header
says which ``columns`` hold names and IDs, and some ``rows`` are no students. All know text by its ``words``.
"""

from fxbook.coursework.roster.students import Roster, Student, read_roster

__all__ = ["Roster", "Student", "read_roster"]
