"""Choosing the reader by what a file holds."""

from collections.abc import Mapping

from regional._errors import refusal
from regional.readers._files import decoded
from regional.readers._hidroweb import read_hidroweb, read_untouched
from regional.readers._hidroweb_xml import is_xml, service_table
from regional.readers._pieces import Found
from regional.readers._series import Variable
from regional.readers._sources import Content


def read_content(content: Content, variable: Variable, columns: Mapping[str, str]) -> list[Found]:
    """Each gauge of a file."""
    text = decoded(content.data, content.source)
    if is_xml(text):
        return read_hidroweb(service_table(text, content.source), variable)
    if (found := read_untouched(text, content.source, variable)) is not None:
        return found
    raise refusal("its format is unknown.", "seu formato é desconhecido.", where=content.source)
