# Everything in this process, with power flows in threads.
name: local
