"""`turnstile compare`: one workload, run on the real kernel under several policies."""
