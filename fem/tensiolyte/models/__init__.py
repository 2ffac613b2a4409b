"""One file a model: a composition goes in and a tension comes out."""
