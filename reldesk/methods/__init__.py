"""The calculation methods: a project in, a typed result out."""
