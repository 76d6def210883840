"""Models. Each turns what is known into nowcasts of the target's growth on the quarter."""
