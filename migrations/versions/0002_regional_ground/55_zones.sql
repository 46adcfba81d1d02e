-- The zones of clusters, and how well a cluster's words fit its holes.

ALTER TABLE geodb.cluster_group
    ADD COLUMN described_pct DOUBLE PRECISION,
    ADD COLUMN agreement_pct DOUBLE PRECISION,
    ADD COLUMN zone geometry(MULTIPOLYGON,4326);
COMMENT ON COLUMN geodb.cluster_group.described_pct IS 'Share of its holes'' logged ground that is a soil which the description names at that depth, %.';
COMMENT ON COLUMN geodb.cluster_group.agreement_pct IS 'Share of the grouped holes inside its zone that belong to it, %.';
COMMENT ON COLUMN geodb.cluster_group.zone IS 'The ground where it is the commonest group, on WGS 84. Only groups of like ground have one.';
