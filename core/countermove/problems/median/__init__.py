"""Where to open p facilities, for both facility problems.

A customer pays for its nearest facility, and a share ρ for its second nearest. ρ = 0 is the p-median problem.
"""
