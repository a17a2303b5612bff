from . import syntax as syntax
