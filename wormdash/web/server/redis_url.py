"""Check a Redis URL at the start. The client would object only at each read."""

import re
from urllib.parse import parse_qs, urlencode, urlsplit

from wormdash.errors import InputError, quoted

# Of the options that the client leaves as text, those that should be text. Others want an object,
# or change what a read returns (decode_responses).
_TEXT_OPTIONS = re.compile(r"username|password|client_name|ssl_\w+")


def checked(variable: str, url: str) -> str:
    """No message repeats the URL or a value in it: it may hold a password."""
    from redis import ConnectionPool, RedisError
    from redis.connection import URL_QUERY_ARGUMENT_PARSERS

    def is_usable(option: str, values: list[str]) -> bool:
        if option not in URL_QUERY_ARGUMENT_PARSERS and not _TEXT_OPTIONS.fullmatch(option):
            return False
        try:  # this opens no socket
            ConnectionPool.from_url(f"{address}?{urlencode({option: values[0]})}").make_connection()
        except (TypeError, ValueError, RedisError):
            return False
        return True

    address, _, query = url.partition("?")
    try:
        ConnectionPool.from_url(address)
        parts = urlsplit(address)
        # The client takes a database that is not a number for database 0.
        is_server = parts.hostname and re.fullmatch(r"/?\d*/?", parts.path)
        sound = parts.path if parts.scheme == "unix" else is_server
    except ValueError:
        sound = None
    if not sound or re.match(r"[^=]*@", query):  # the second is a password with a bare ? in it
        raise InputError(
            f"{variable} must look like redis://HOST:6379/0, rediss://… or unix://PATH."
        )
    for option, values in parse_qs(query, keep_blank_values=True).items():
        if not is_usable(option, values):
            raise InputError(
                f"{variable} must have only options that a {parts.scheme}:// connection can use. "
                f"Correct or remove {quoted(option)}."
            )
    return url
