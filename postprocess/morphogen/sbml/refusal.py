"""The importer's error, which is apart so that it can be caught without libSBML."""


class Refusal(Exception):
    """The file is faulty, or needs something that an input cannot express."""
