"""Certificates: the object that users hold, and its encoding as JSON."""

from certsolve.certificate.certificate import Certificate, certify, document_of, load
from certsolve.certificate.encoding import (
    Json,
    decode_inequality,
    decode_number,
    decode_point,
    decode_tensor,
    encode_inequality,
    encode_number,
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
    "encode_tensor",
    "encode_vector",
    "load",
    "section_claim",
]
