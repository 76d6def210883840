"""An analyst's own nowcast: inference, checks, outlook, news, saving and refreshing."""
