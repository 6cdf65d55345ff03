"""Certificates as text, exports, pictures and archives."""
