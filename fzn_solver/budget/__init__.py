"""Time, memory and requests to stop: every long loop asks here whether it may go on."""
