"""Certificates: the object that users hold, and its encoding as JSON."""

from certsolve.certificate.certificate import (
    Certificate,
    certify,
    document_of,
    load,
    polytope_of,
    statement_of,
    store,
    verified,
    well_formed,
)
from certsolve.certificate.encoding import (
    Json,
    decode_inequality,
    decode_number,
    decode_point,
    decode_tensor,
    encode_inequality,
    encode_number,
    encode_row,
    encode_tensor,
    encode_vector,
    section_claim,
)

__all__ = [
    "Certificate",
    "Json",
    "certify",
    "decode_inequality",
    "decode_number",
    "decode_point",
    "decode_tensor",
    "document_of",
    "encode_inequality",
    "encode_number",
    "encode_row",
    "encode_tensor",
    "encode_vector",
    "load",
    "polytope_of",
    "section_claim",
    "statement_of",
    "store",
    "verified",
    "well_formed",
]
