"""Names that have moved, until their users follow."""

from certsolve.certificate import polytope_of as polytope_of
from certsolve.certificate import statement_of as statement_of
from certsolve.certificate.statement import Statement as Statement
from certsolve.certificate.statement import status as status
from certsolve.certificate.statement import tensor_text as tensor_text
from certsolve.geometry.polytope import coordinate_names as coordinate_names
from certsolve.geometry.polytope import relation_text as relation_text
from certsolve.system.text import count as count
from certsolve.system.text import plural as plural
from certsolve.system.text import printable as printable
