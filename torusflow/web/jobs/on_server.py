"""A server's job system: a folder of files, and processes."""

from torusflow.web import job_interface
from torusflow.web.jobs import runners, store


def install() -> None:
    job_interface.install(job_interface.Jobs(store, runners))
