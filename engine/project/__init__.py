"""A converted copy of a whole project. It is rewritten as XML, so no source is contacted."""
