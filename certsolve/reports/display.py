"""A name that has moved, until its users follow."""

from certsolve.system.text import report_html as report_html
