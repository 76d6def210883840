"""Nowcasting with bridge equations."""
