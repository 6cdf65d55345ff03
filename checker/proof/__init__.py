"""The trusted mathematics and the printed theorem. Start at `claims`.

Section 11 of the specification says which files each kind of certificate rests on.
"""
