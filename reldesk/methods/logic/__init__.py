"""The logico-probabilistic method: minimal cut sets, fault trees and exact probabilities."""
