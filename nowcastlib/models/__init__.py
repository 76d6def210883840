"""The papers' own models. Each turns an information set into nowcasts of quarter-on-quarter growth."""
