<tool id="gls_airr_split_reads" name="Split reads" version="@TOOL_VERSION@+galaxy@VERSION_SUFFIX@" profile="@PROFILE@" license="MIT">
    <description>of one large sample, to be annotated as separate jobs</description>
    <macros>
        <import>macros.xml</import>
    </macros>
    <expand macro="edam" operation="operation_3359"/>
    <expand macro="requirements"/>
    <command detect_errors="exit_code"><![CDATA[
        @START@
        @LINK_READS@
        #for $choice in $germlines
            #set $reference = $choice.reference
            @LINK_REFERENCE@
        #end for
        split-reads @READS@ --parts '$parts' --out-dir out
        #for $choice in $germlines
            #set $species = $choice.species
            #set $reference = $choice.reference
            @REFERENCE@
        #end for
    ]]></command>
    <inputs>
        <expand macro="reads"/>
        <param argument="--parts" type="integer" min="1" max="999" value="4" label="Number of parts"/>
        <repeat name="germlines" title="Choice of germline" max="1" help="Only for paired reads, which are joined first. Without one, the bundled human set is used.">
            <expand macro="reference" help=""/>
        </repeat>
    </inputs>
    <outputs>
        <collection name="split" type="list" format="tabular.gz" label="${tool.name} on ${on_string}: parts">
            <discover_datasets pattern="(?P&lt;designation&gt;part_\d+)\.tsv\.gz" directory="out" format="tabular.gz"/>
        </collection>
    </outputs>
    <tests>
        <test expect_num_outputs="1">
            <expand macro="test_reads" file="few_reads.fastq.gz" ftype="fastqsanger.gz"/>
            <param name="parts" value="2"/>
            <repeat name="germlines">
                <param name="species" value="macaque"/>
            </repeat>
            <output_collection name="split" type="list" count="2">
                <element name="part_001" ftype="tabular.gz" decompress="true">
                    <assert_contents>
                        <has_line line="sequence_id&#009;sequence&#009;quality"/>
                        <has_n_lines n="21"/>
                    </assert_contents>
                </element>
                <element name="part_002" ftype="tabular.gz" decompress="true">
                    <assert_contents>
                        <has_line line="sequence_id&#009;sequence&#009;quality"/>
                        <has_n_lines n="21"/>
                    </assert_contents>
                </element>
            </output_collection>
        </test>
        <test expect_failure="true" expect_exit_code="1">
            <expand macro="test_reads" file="bins.tsv.gz" ftype="tabular.gz"/>
            <expand macro="test_error" text="`sequence`"/>
        </test>
    </tests>
    <help><![CDATA[
**What it does**

Cuts one sample into parts of equal size, so that Galaxy can annotate them at the same time on
several machines. Use it to get the annotated table of a very large sample sooner. Inference
is no faster, since it aligns every read again.

**Inputs**

One subject's reads: FASTA, FASTQ or an AIRR table.

**Outputs**

- **Parts**: a collection of tables. Read names, qualities, other columns and the order of the reads
  are kept. Paired reads are joined, as **Join pairs** does it.

**What comes next**

**Assign genes** on the collection, then **Infer germline** with *Several datasets or a collection,
to be used together*.
    ]]></help>
    <expand macro="citations"/>
</tool>
